#include "regression/family.h"

#include <algorithm>
#include <cmath>

#include "base/kernels.h"

namespace causalit {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

// One logarithm serves sixteen rows, whose product cannot underflow.
double binomial_deviance(const Values& response, const Values& mean) {
  constexpr Index kGroup = 16;
  const auto likelihood = (1 - response.array() - mean.array()).abs();
  double sum = 0;
  Index i = 0;
  for (; i + kGroup <= mean.size(); i += kGroup) {
    sum += std::log(likelihood.segment<kGroup>(i).prod());
  }
  return -2 * (sum + std::log(likelihood.tail(mean.size() - i).prod()));
}

double poisson_deviance(const Values& response, const Values& mean) {
  double sum = mean.sum() - response.sum();
  for (Index i = 0; i < mean.size(); ++i) {
    if (response[i] > 0) sum += response[i] * std::log(response[i] / mean[i]);
  }
  return 2 * sum;
}

}  // namespace

double link(Family family, double mean) {
  if (family == Family::binomial) return std::log(mean / (1 - mean));
  return family == Family::poisson ? std::log(mean) : mean;
}

void inverse_link(Family family, const Values& eta, Output mean) {
  // A wild extrapolation stays finite, and so does its square.
  constexpr double kLargestLogMean = 150;
  if (family == Family::binomial) {
    kernels().logistic(eta.data(), eta.size(), mean.data());
  } else if (family == Family::poisson) {
    mean = eta.array().min(kLargestLogMean).exp().max(kEpsilon);
  } else {
    mean = eta;
  }
}

void variance_function(Family family, const Values& mean, Output variance) {
  if (family == Family::binomial) {
    variance = mean.array() * (1 - mean.array());
  } else if (family == Family::poisson) {
    variance = mean;
  } else {
    variance.setOnes();
  }
}

double deviance(Family family, const Values& response, const Values& mean) {
  if (family == Family::binomial) return binomial_deviance(response, mean);
  if (family == Family::poisson) return poisson_deviance(response, mean);
  return (response - mean).squaredNorm();
}

double deviance(Family family, const Values& response, const Values& mean,
                const Values& weights) {
  if (family == Family::gaussian)
    return weights.dot((response - mean).cwiseAbs2());
  double sum = 0;
  for (Index i = 0; i < mean.size(); ++i) {
    const double y = response[i];
    sum += weights[i] *
           (family == Family::binomial
                ? -std::log(std::abs(1 - y - mean[i]))
                : mean[i] - y + (y > 0 ? y * std::log(y / mean[i]) : 0));
  }
  return 2 * sum;
}

void starting_predictor(Family family, const Values& response, Output eta) {
  if (family == Family::binomial) {
    eta = (2 * response.array() - 1) * std::log(3.0);
  } else if (family == Family::poisson) {
    // A rate may be far below 0.1.
    const double mean = response.size() > 0 ? response.mean() : 0;
    eta = (response.array() + (mean > 0 ? std::min(mean, 0.1) : 0.1)).log();
  } else {
    eta = response;
  }
}

bool at_boundary(Family family, const Values& mean) {
  constexpr double kMargin = 10 * kEpsilon;
  if (family == Family::gaussian) return false;
  return mean.minCoeff() < kMargin ||
         (family == Family::binomial && mean.maxCoeff() > 1 - kMargin);
}

}  // namespace causalit
