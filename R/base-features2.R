verb_labels[c("rescale", "hazard")] <- c("another `scale` than the fit's", "`scale = \"hazard\"`")
usual_features <- c(usual_features, "rescale", "hazard")
