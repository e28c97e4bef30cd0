destination: _build/site
template:
  bootstrap: 5
home:
  sidebar:
    structure: [license, citation]

reference:
  - title: Does the effect differ, and in whom?
    contents: [cit, cit_control, print.cit, subgroups, plot.cit, cit_evidence, cit_risk]
  - title: Does it take my kind of study?
    contents:
      - causalit-data
      - causalit-censoring
      - cit_horizons
      - causalit-rates
      - causalit-visits
      - cit_followed
      - causalit-doses
      - causalit-options
      - learner
  - title: Can I trust the result?
    contents:
      - causalit-cautions
      - cit_diagnostics
      - cit_sensitivity
      - cit_stability
      - cit_refit
      - confint.cit
      - weights.cit
  - title: What goes in the paper?
    contents: [cit_report, cit_profile, causalit-scales, tidy.cit, tidy.cit_subgroups]
  - title: What is this patient's effect, and whom should we treat?
    contents:
      - predict.cit
      - cit_ensemble
      - summary.cit_ensemble
      - cit_projection
      - cit_policy
      - summary.cit_policy
  - title: Does the model hold elsewhere, and can I pass it on?
    contents: [cit_validate, cit_share]
  - title: How do I go on in other tools?
    contents: [prune.cit, update.cit, cit_scores, as_rpart]
  - title: What can I try it on?
    contents: [rhc, cit_simulate]

articles:
  - title: Analyses
    navbar: ~
    contents: [causalit, support, trials, arms, estimands, surveys, survival, target-trial, doses, ensemble]
  - title: How it works
    navbar: ~
    contents: [methods, simulations]
