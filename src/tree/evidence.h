// Many tests of one node, and the one p-value that they give together. See "One
// test for every shape" in the methods vignette.
#pragma once

#include <cstdint>
#include <vector>

#include "base/types.h"

namespace causalit {

// R reads these by number.
enum class Shape : std::uint8_t { cut, line, bend, risk, many_lines, pair };

// One test. Its evidence is its share over its p-value.
struct Clue {
  Shape shape = Shape::cut;
  int variable = -1;
  int partner = -1;  // The other variable of a pair.
  double share = 0;
  double log_p_value = 0;
  ArmPair arms{};
};

using Clues = std::vector<Clue>;

// The clues' evidence, over the sum of their shares. All are logarithms.
struct JointEvidence {
  JointEvidence(const Clues& clues, std::size_t variables);

  double log_total = -kInfinity;
  // A pair counts half for each of its variables.
  std::vector<double> log_by_variable;
};

// How widely the shares are spread: the logarithm of their number, if equal.
double entropy_of(const Clues& clues);

// The evidence that has a given p-value, and the reverse.
double log_evidence_at(double log_p_value, double entropy);
double log_p_of_evidence(double log_evidence, double entropy);

double log_p_together(const Clues& clues);

}  // namespace causalit
