#include "tree/evidence.h"

#include <algorithm>
#include <cmath>

#include "base/bisect.h"

namespace causalit {
namespace {

double total_share(const Clues& clues) {
  double sum = 0;
  for (const Clue& clue : clues) sum += clue.share;
  return sum;
}

}  // namespace

// Strong evidence overflows, so each sum is taken in units of its own best
// clue.
JointEvidence::JointEvidence(const Clues& clues, std::size_t variables)
    : log_by_variable(variables, -kInfinity) {
  for (const Clue& clue : clues) {
    log_total = std::max(log_total, -clue.log_p_value);
    for (const int j : {clue.variable, clue.partner}) {
      if (j >= 0)
        log_by_variable[j] = std::max(log_by_variable[j], -clue.log_p_value);
    }
  }
  const double whole = total_share(clues);
  double total = 0;
  std::vector<double> sums(variables);
  for (const Clue& clue : clues) {
    const auto in_units = [&](double log_unit) {
      return clue.share / whole * std::exp(-clue.log_p_value - log_unit);
    };
    total += in_units(log_total);
    for (const int j : {clue.variable, clue.partner}) {
      if (j >= 0)
        sums[j] += in_units(log_by_variable[j]) / (clue.partner < 0 ? 1 : 2);
    }
  }
  log_total += std::log(total);
  for (std::size_t j = 0; j < variables; ++j)
    log_by_variable[j] += std::log(sums[j]);
}

double entropy_of(const Clues& clues) {
  const double whole = total_share(clues);
  double entropy = 0;
  for (const Clue& clue : clues)
    entropy -= clue.share / whole * std::log(clue.share / whole);
  return entropy;
}

// One test's evidence is 1 / p. Beside the largest of many, the others add
// about the entropy, and a little more the further out the tail is: their sum
// nears Landau's distribution (Wilson 2019).
double log_evidence_at(double log_p_value, double entropy) {
  constexpr double kGrowthInTail = 0.75;
  const double p = std::exp(log_p_value);
  const double others =
      entropy * std::sqrt(1 - p) -
      kGrowthInTail * std::min(1.0, entropy / 2) * log_p_value;
  return std::log1p(p * others) - log_p_value;
}

double log_p_of_evidence(double log_evidence, double entropy) {
  if (!(log_evidence > 0)) return 0;
  // The others never add 20 times as much as the largest.
  const double least = -log_evidence;
  return last_where(least, std::min(0.0, least + 3), [&](double log_p) {
    return log_evidence_at(log_p, entropy) >= log_evidence;
  });
}

double log_p_together(const Clues& clues) {
  int last = -1;
  for (const Clue& clue : clues)
    last = std::max({last, clue.variable, clue.partner});
  return log_p_of_evidence(JointEvidence(clues, last + 1).log_total,
                           entropy_of(clues));
}

}  // namespace causalit
