// A sum of curves and of products of curves, fitted to the scores one curve at
// a time. How common each shape is, is learnt from all the columns together.
#pragma once

#include <vector>

#include "base/thread_pool.h"
#include "ensemble/effect_model.h"
#include "ensemble/shapes.h"

namespace causalit::ensemble {

class CurveSum {
 public:
  CurveSum(const ScoredRows& rows, const std::vector<Axis>& axes,
           ThreadPool& pool);

  // A ridge regression: every column gets a faint line.
  void fit_lines();
  // Every column gets a curve, and then products are sought.
  void fit_curves();

  EffectModel model() const;
  const Values& residual() const { return residual_; }

 private:
  // The last curve carries the term's size.
  struct Term {
    CurveProduct curves;
    double chance = 0;  // Prior, of not being flat.
    double log_odds = 0;
    ShapeChances chances{};
  };

  Term flat_term(CurveProduct curves, int column, double chance) const;
  void multiply(const CurveProduct& curves, std::size_t count);
  ShapedCurve fit_last(const Term& term, std::vector<CodeSums>& sums) const;
  double update(Term& term);
  double update_product(Term& term);
  void settle(int most_sweeps, bool learns_prior);
  void learn_prior();
  std::vector<int> strongest_mains() const;
  std::vector<Term> line_pairs(const std::vector<int>& columns) const;
  void try_partners(const CurveProduct& parent, std::vector<Term>& found);
  bool add_terms(bool is_first_round);

  const ScoredRows& rows_;
  const std::vector<Axis>& axes_;
  ThreadPool& pool_;
  double constant_;
  Values residual_;
  double dispersion_;
  ShapeChances main_prior_{};
  // Each column's main effect, in order; then the others.
  std::vector<Term> terms_;
  std::vector<int> order_;
  Values multiplier_;
};

}  // namespace causalit::ensemble
