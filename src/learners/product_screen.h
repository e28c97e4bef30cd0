// Finds the products of features that a model's residuals call for.
#pragma once

#include "learners/smooth_model.h"

namespace causalit {

// Adds up to `most` products to a fitted model, in rounds. A round tries each
// pair of features, and each of the model's pairs with a third. It takes the
// few whose correlation with the residuals passes a threshold for the number
// tried, and fits the model again.
void add_products(SmoothModel& model, int most, ThreadPool& pool);

}  // namespace causalit
