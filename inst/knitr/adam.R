# Simulated tables in the shape of ADaM, for the trials vignette.

set.seed(2)
n <- 600
adsl <- data.frame(
  USUBJID = sprintf("S%03d", 1:n), TRT01P = sample(rep(c("Active", "Placebo"), n / 2)),
  AGE = round(rnorm(n, 62, 9)), SEX = sample(c("F", "M"), n, TRUE),
  DIABFL = sample(c("Y", ""), n, TRUE), ITTFL = "Y"
)
gain <- (adsl$TRT01P == "Active") * (1 + (adsl$DIABFL == "Y"))
death <- rexp(n, exp(0.03 * (adsl$AGE - 62) - 0.3 * gain) / 600)
adsl$DTHFL <- ifelse(death < 730, "Y", "")
adtte <- do.call(rbind, Map(function(code, day) {
  lost <- pmin(rexp(n, 1 / 3000), 730)
  censored <- ifelse(day <= lost, 0, 1 + (lost < 730))
  cbind(adsl, PARAMCD = code, AVAL = ceiling(pmin(day, lost)), CNSR = censored)
}, c("OS", "PFS"), list(death, pmin(death, rexp(n, 1 / 500)))))
adlb <- merge(adsl, expand.grid(AVISITN = c(8, 16, 24), PARAMCD = c("HBA1C", "LDL")))
person <- match(adlb$USUBJID, adsl$USUBJID)
adlb$CHG <- rnorm(n, sd = 0.6)[person] - gain[person] * adlb$AVISITN / 60 + rnorm(6 * n, sd = 0.4)
adlb <- adlb[adlb$AVISITN <= sample(c(8, 16, 24), n, TRUE, c(1, 1, 12))[person], ]
