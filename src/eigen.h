// The one place that includes Eigen. Marked as a system header so that Eigen's
// own compiler warnings do not bury ours.
#pragma once
#pragma GCC system_header

#include <Eigen/Core>
#include <Eigen/Eigenvalues>
