site_name: Copula Explorer
strict: true
use_directory_urls: false  # so that the site also opens from disk
hooks: [scripts/site_hooks.py]
extra_css: [site.css]
extra_javascript: [site.js]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the site fetches nothing
  logo: assets/logo.svg
  favicon: assets/logo.svg
  features: [navigation.sections, content.code.copy]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default, primary: white }
    - { media: "(prefers-color-scheme: dark)", scheme: slate, primary: black }

markdown_extensions:
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.details
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.tabbed: { alternate_style: true }
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Learn:
      - Tutorial: tutorial.md
      - Lessons: lessons.md
      - Which method?: which-method.md
      - A design event: example-design-event.md
      - Two series: example-two-series.md
      - Gibson's paradox: example-gibson.md
      - A simulated table: example-vine.md
  - Use:
      - dashboard.md
      - files.md
      - library.md
      - risk.md
      - change.md
      - vines.md
      - command-line.md
      - studies.md
      - serving.md
  - Look up:
      - glossary.md
      - families.md
      - api.md
      - methods.md
      - paper-tables.md
      - benchmarks.md
      - assets/README.md
      - CHANGELOG.md
  - Develop:
      - architecture.md
      - CONTRIBUTING.md
