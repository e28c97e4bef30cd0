#' Right heart catheterization in the SUPPORT study
#'
#' Critically ill adults in five US teaching hospitals, of whom 2,184 had right heart
#' catheterization (RHC) in their first 24 hours of intensive care and 1,918 died within 30 days.
#'
#' The covariates are those that Yang, Dahabreh and Steingrimsson list, under their original names.
#' As there, `adld3p` and `urin1` are left out, because most of their values are missing, and `wt0`
#' is added. The list comes to 52 columns, although the paper counts 51.
#'
#' @format A data frame with 5,735 rows and 54 columns, with no missing values.
#' \describe{
#'   \item{death30}{The outcome: 1 for death within 30 days, otherwise 0.}
#'   \item{rhc}{The treatment: 1 for catheterization, otherwise 0.}
#'   \item{age, sex, race, edu, income, ninsclas}{Age, sex, race, years of education, income and
#'     medical insurance.}
#'   \item{cat1, cat2}{Primary and secondary disease category. `cat2` is `"None"` where none was
#'     recorded.}
#'   \item{ca}{Cancer: none, present or metastatic.}
#'   \item{surv2md1}{The SUPPORT model's probability of surviving two months.}
#'   \item{das2d3pc, aps1, scoma1}{Duke Activity Status Index, APACHE score, and coma score based on
#'     the Glasgow scale.}
#'   \item{dnr1}{Do-not-resuscitate order on day 1.}
#'   \item{wtkilo1, wt0}{Weight in kilograms, and 1 where it was recorded as 0.}
#'   \item{temp1, meanbp1, resp1, hrt1}{Temperature, mean blood pressure, respiratory rate and heart
#'     rate.}
#'   \item{pafi1, paco21, ph1}{PaO2/FiO2 ratio, PaCO2 and pH.}
#'   \item{wblc1, hema1, sod1, pot1, crea1, bili1, alb1}{White cell count, haematocrit, sodium,
#'     potassium, creatinine, bilirubin and albumin.}
#'   \item{resp, card, neuro, gastr, renal, meta, hema, seps, trauma, ortho}{Admission diagnosis:
#'     respiratory, cardiovascular, neurological, gastrointestinal, renal, metabolic,
#'     haematological, sepsis, trauma and orthopaedic.}
#'   \item{cardiohx, chfhx, dementhx, psychhx, chrpulhx, renalhx, liverhx, gibledhx, malighx,
#'     immunhx, transhx, amihx}{History, as 0 or 1: cardiovascular disease, heart failure, dementia
#'     or stroke, psychiatric illness, lung disease, kidney disease, liver disease, upper
#'     gastrointestinal bleeding, malignancy, immunosuppression, transfer from another hospital, and
#'     myocardial infarction.}
#' }
#' @source Data courtesy of the Vanderbilt University Department of Biostatistics,
#'   <https://hbiostat.org/data/>, by way of the CRAN package causaldef.
#' @references Connors AF, Speroff T, Dawson NV, et al. (1996). The effectiveness of right heart
#'   catheterization in the initial care of critically ill patients. *JAMA* 276, 889-897.
"rhc"
