# One table that serves every kind of study. The effect is larger where `marker` is positive.
kinds_table <- function(n = 720) {
  set.seed(1)
  data <- data.frame(
    id = seq_len(n), age = rnorm(n), marker = rnorm(n), site = rep_len(1:60, n),
    stage = factor(sample(c("early", "middle", "late"), n, TRUE)), ward = rbinom(n, 1, 0.4),
    year = sample(40, n, TRUE), weight = runif(n, 1, 2), population = 200
  )
  data$region <- data$site %% 10
  data$drug <- rbinom(n, 1, plogis(0.4 * data$age))
  data$regimen <- factor(ifelse(data$drug == 1, "c", sample(c("a", "b"), n, TRUE)))
  helped <- data$drug * (data$marker > 0)
  data$y <- rnorm(n, data$age + 3 * helped)
  data$high <- rbinom(n, 1, 0.25 + 0.65 * helped)
  data$count <- rpois(n, exp(1.2 * helped))
  data$partial <- replace(data$y, runif(n) < 0.15, NA)
  event <- rexp(n, 0.1 * exp(2.5 * helped))
  lost <- rexp(n, 0.05)
  data$offered <- abs(data$drug - rbinom(n, 1, 0.1))
  data$mg <- exp(rnorm(n, 0.2 * data$age, 0.4))
  data$dosed <- rnorm(n, data$age + 3 * data$mg * (data$marker > 0))
  transform(data, stop = pmin(event, lost), died = event < lost)
}

as_visits <- function(data) {
  long <- survival::survSplit(data, cut = 1.5, end = "stop", event = "died", start = "start")
  long$age <- long$age + long$start * sin(seq_len(nrow(long))) / 3
  long$drug[long$start > 0 & long$id %% 10 == 0] <- 1L
  long
}

as_panel <- function(data) {
  long <- data[rep(seq_len(nrow(data)), each = 2), ]
  long$week <- 0:1
  long$y <- long$y * long$week
  long[long$week == 0 | long$id %% 9 > 0, ]
}

as_design <- function(data, ...) {
  survey::svydesign(~site, strata = ~region, weights = ~weight, data = data, ...)
}

as_replicates <- function(data) survey::as.svrepdesign(as_design(data))

# Each kind of study, as what it changes in the recommended call. `from` reshapes the table.
study_kinds <- list(
  plain = list(),
  paper = list(nuisance = "node", selection = "validation"),
  weighting = list(estimator = "ipw", nuisance = "root", selection = "none"),
  cuts = list(selection = "test"),
  honest = list(honest = 0.5),
  trial = list(propensity = 0.5),
  treated = list(estimand = "ATT", weights = "weight"),
  overlap = list(estimand = "ATO"),
  trimmed = list(trim = 0.42),
  ratio = list(response = quote(high), scale = "ratio"),
  counts = list(response = quote(count), family = "poisson"),
  rates = list(formula = count ~ age + marker + stage + offset(log(weight))),
  arms = list(treatment = "regimen"),
  dose = list(treatment = "mg", dose = TRUE, response = quote(dosed)),
  instrument = list(instrument = "offered"),
  clusters = list(cluster = "site"),
  two_way = list(cluster = c("site", "year")),
  strata = list(cluster = "site", strata = "region", weights = "weight"),
  design = list(from = as_design),
  finite = list(from = function(data) as_design(data, fpc = ~population)),
  replicates = list(from = as_replicates),
  missing = list(response = quote(partial), missing_outcome = "adjust"),
  censored = list(response = quote(Surv(stop, died)), horizon = 3),
  visits = list(
    response = quote(Surv(start, stop, died)), from = as_visits, id = "id", horizon = 3,
    strategy = "sustained"
  ),
  panel = list(from = as_panel, id = "id", time = "week", horizon = 1)
)

kind_data <- function(kind, data = kinds_table()) (study_kinds[[kind]]$from %||% identity)(data)

fit_kind <- function(kind, data = kind_data(kind), ...) {
  own <- study_kinds[[kind]]
  arguments <- list(
    formula = eval(bquote(.(own$response %||% quote(y)) ~ age + marker + stage)), data = data,
    treatment = "drug", nuisance = "crossfit", selection = "evidence", repeats = 1, folds = 2,
    maxdepth = 1
  )
  changes <- c(own[setdiff(names(own), c("response", "from"))], list(...))
  set.seed(1)
  quietly(do.call(cit, replace(arguments, names(changes), changes)))
}

# Each verb, as a function of a fit and its data.
study_verbs <- list(
  print = function(fit, data) printed(fit),
  summary = function(fit, data) printed(summary(fit)),
  plot = function(fit, data) c(plotted_text(fit), plotted_text(fit, "effects")),
  prune = function(fit, data) subgroups(prune(fit, nsplit = 0)),
  predict = function(fit, data) predict(fit, data),
  augment = function(fit, data) c(augment(fit), augment(fit, data)),
  weights = function(fit, data) weights(fit),
  frame = function(fit, data) model.frame(fit),
  planned = function(fit, data) plotted_text(subgroups(fit, by = ~stage)),
  ratios = function(fit, data) subgroups(fit, by = ~stage, scale = if (is_risk(fit)) "odds"),
  hazards = function(fit, data) subgroups(fit, scale = "hazard"),
  bootstrap = function(fit, data) confint(fit, method = "bootstrap", R = 2),
  stability = function(fit, data) printed(cit_stability(fit, R = 1)),
  diagnostics = function(fit, data) printed(cit_diagnostics(fit)),
  profile = function(fit, data) printed(cit_profile(fit)),
  table_one = function(fit, data) printed(cit_profile(fit, by = "arm")),
  sensitivity = function(fit, data) printed(cit_sensitivity(fit)),
  horizons = function(fit, data) cit_horizons(fit, 2),
  followed = function(fit, data) cit_followed(fit),
  projection = function(fit, data) printed(cit_projection(fit, ~ age + stage)),
  evidence = function(fit, data) plotted_text(cit_evidence(fit)),
  table = function(fit, data) cit_table(fit),
  share = function(fit, data) printed(cit_share(fit)),
  validate = function(fit, data) printed(cit_validate(fit, data, "higher")),
  risk = function(fit, data) plotted_text(cit_risk(fit)),
  ensemble = function(fit, data) printed(cit_ensemble(fit, trees = 10)),
  policy = function(fit, data) printed(cit_policy(fit, "higher"))
)

# A verb's value, or NULL if it is refused with a reason.
unless_refused <- function(code) {
  tryCatch(suppressMessages(quietly(code)), causalit_error = function(condition) {
    expect_match(conditionMessage(condition), "cannot be used with .+: .+|needs? a fit")
    NULL
  })
}
