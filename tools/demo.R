# The recommended call, on the SUPPORT study of right heart catheterization.

library(causalit)
set.seed(1)
call <- quote(cit(death30 ~ ., data = rhc, treatment = "rhc", selection = "evidence"))
fit <- eval(call)
print(fit)
cat("\nThat was the recommended call:\n\n  ", deparse1(call), "\n", sep = "")
