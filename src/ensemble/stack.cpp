#include "ensemble/stack.h"

#include <cmath>
#include <limits>

namespace causalit::ensemble {
namespace {

// Weights are dealt out in this many equal parts, in every possible way.
constexpr int kParts = 12;

struct Dealer {
  void deal(std::size_t member, int parts_left, double log_density) {
    const std::size_t count = weights.size();
    if (member == count) {
      record(log_density);
      return;
    }
    double slope = cross[member];
    for (std::size_t k = 0; k < member; ++k)
      slope -= gram[member * count + k] * weights[k];
    const double curvature = gram[member * count + member];
    for (int parts = 0; parts <= parts_left; ++parts) {
      const double weight = weights[member] = parts / double{kParts};
      if (member + 1 < count || parts == parts_left) {
        deal(member + 1, parts_left - parts,
             log_density + weight * (slope - weight * curvature / 2));
      }
      // The Dirichlet-multinomial chance of one more part.
      log_density += log_steps[member * (kParts + 1) + parts];
    }
  }

  void record(double log_density) {
    if (log_density > largest) {
      const double scale = std::exp(largest - log_density);
      for (double& sum : sums) sum *= scale;
      total *= scale;
      largest = log_density;
    }
    const double density = std::exp(log_density - largest);
    total += density;
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] += density * weights[k];
  }

  const Values& gram;
  const Values& cross;
  Values log_steps;
  Values weights;
  Values sums;
  double total = 0;
  double largest = std::numeric_limits<double>::lowest();
};

}  // namespace

Values stack_weights(const Values& gram, const Values& cross,
                     const Values& prior) {
  Dealer dealer{gram, cross, {}, Values(prior.size()), Values(prior.size())};
  for (const double count : prior) {
    for (int parts = 0; parts <= kParts; ++parts)
      dealer.log_steps.push_back(std::log((count + parts) / (1 + parts)));
  }
  dealer.deal(0, kParts, 0);
  for (double& sum : dealer.sums) sum /= dealer.total;
  return dealer.sums;
}

}  // namespace causalit::ensemble
