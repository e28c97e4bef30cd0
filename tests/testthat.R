library(testthat)
library(causalit)

test_check("causalit")
