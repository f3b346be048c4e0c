# Fits of R's copula package, for r_copula.py. Reads two columns of CSV, and writes a row per family.
# The argument is the number of resamples of the goodness-of-fit test, or 0 for no test.
suppressPackageStartupMessages(library(copula))

resamples <- as.integer(commandArgs(trailingOnly = TRUE))
pairs <- as.matrix(read.csv(file("stdin")))
families <- list(
  gaussian = normalCopula(), clayton = claytonCopula(), gumbel = gumbelCopula(), frank = frankCopula()
)
set.seed(0)

fit_family <- function(name) {
  fit <- fitCopula(families[[name]], pobs(pairs), method = "mpl")
  test <- list(statistic = NA, p.value = NA)
  if (resamples > 0) {
    test <- gofCopula(families[[name]], pairs, N = resamples, ties = any(apply(pairs, 2, anyDuplicated)))
  }
  data.frame(
    family = name, estimate = unname(coef(fit)), loglik = as.numeric(logLik(fit)),
    error = sqrt(vcov(fit)[1, 1]), statistic = unname(test$statistic), pvalue = test$p.value
  )
}

write.csv(do.call(rbind, lapply(names(families), fit_family)), row.names = FALSE)
