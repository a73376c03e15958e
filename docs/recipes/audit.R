# Rscript audit.R cases.R results.csv: R's own result for each vector that it has a function for.
arguments <- commandArgs(trailingOnly = TRUE)
source(arguments[1])

# For each family: R's name for it, and its parameters from SciPy's.
same <- function(p) as.list(p)
families <- list(
  binom = list("binom", same), nbinom = list("nbinom", same), poisson = list("pois", same),
  hypergeom = list("hyper", function(p) list(p[2], p[1] - p[2], p[3])),
  beta = list("beta", same), gamma = list("gamma", same), chi2 = list("chisq", same),
  t = list("t", same), f = list("f", same), norm = list("norm", same), expon = list("exp", same),
  lognorm = list("lnorm", function(p) list(0, p[1]))
)
methods <- list(
  pmf = list("d"), logpmf = list("d", log = TRUE), pdf = list("d"), logpdf = list("d", log = TRUE),
  cdf = list("p"), logcdf = list("p", log.p = TRUE), ppf = list("q"),
  sf = list("p", lower.tail = FALSE), logsf = list("p", lower.tail = FALSE, log.p = TRUE),
  isf = list("q", lower.tail = FALSE)
)

rows <- "# function, inputs and result"
for (v in vectors) {
  name <- strsplit(v$fun, ".", fixed = TRUE)[[1]]
  family <- families[[name[1]]]
  method <- methods[[name[2]]]
  if (is.null(family) || is.null(method)) next
  given <- c(list(v$inputs[1]), family[[2]](v$inputs[-1]), method[-1])
  result <- suppressWarnings(do.call(paste0(method[[1]], family[[1]]), given))
  rows <- c(rows, paste(c(v$fun, sprintf("%a", c(v$inputs, result))), collapse = ","))
}
writeLines(rows, arguments[2])
