// The weights with which members are averaged.
#pragma once

#include "ensemble/coded_table.h"

namespace causalit::ensemble {

// The mean of the weights w, non-negative with a sum of 1, under a Dirichlet
// `prior` and the log-likelihood w'cross - w'gram w / 2. With a strong signal
// it is the w of least loss; with a weak one, that w would be mostly noise.
Values stack_weights(const Values& gram, const Values& cross,
                     const Values& prior);

}  // namespace causalit::ensemble
