// Finds the products of features that a model's residuals call for.
#pragma once

#include <vector>

#include "learners/smooth_model.h"

namespace causalit {

// Tries each pair of features, and each of the model's pairs with a third. It
// returns the few whose correlation with the residuals passes a threshold for
// the number tried, strongest first.
std::vector<Product> screen_products(const SmoothModel& model,
                                     ThreadPool& pool);

}  // namespace causalit
