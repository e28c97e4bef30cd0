// Recomputes every split's statistic on rows that took no part in growing.
#pragma once

#include <array>

#include "estimators/root_models.h"
#include "tree/tree.h"

namespace causalit {

// Sets each split's validation_statistic, which is missing where a child has
// fewer than `minarm` of these rows in an arm. Returns, for each model, whether
// the rows were too few to fit it even at the root.
std::array<bool, 2> validate(Tree& tree, const Study& study, const Rows& rows,
                             const RootModels& building, int minarm,
                             ThreadPool& pool);

}  // namespace causalit
