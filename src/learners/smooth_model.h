// The boosted learner's first two stages: a curve for each covariate, others
// for its interactions with the arms, and some products of curves. They are
// fitted by backfitting, one table of sums at a time.
#pragma once

#include <vector>

#include "learners/curve.h"
#include "learners/joint_lines.h"

namespace causalit {

// A product of functions of different features.
struct Factor {
  int feature;
  Vector values;  // By bin.
};
using Product = std::vector<Factor>;

class SmoothModel {
 public:
  SmoothModel(const TrainingSet& set, ThreadPool& pool);

  // Sweeps over the terms until the fit settles.
  void fit();
  // One sweep of fit(), after `done` others. Returns whether it was the last.
  bool advance(int done);
  // Moves the training rows by amounts that are no part of the model.
  void add_offset(const Vector& moves) { working_.add(moves); }
  // The last factor starts at zero, and all are then learnt.
  void add_product(const Product& start);

  const WorkingFit& working() const { return working_; }
  const Vector& main_effect(int covariate) const {
    return additive_[covariate].main.values;
  }
  std::vector<Product> products() const;
  // Up to `most` features that vary, those that matter most first.
  std::vector<int> shortlist(std::size_t most) const;

  // The linear predictor. `table` has the treatment last, if the model has it.
  Vector predict(const BinnedTable& table, Index size) const;

 private:
  struct AdditiveTerm {
    Curve main;
    std::vector<Curve> modifiers;  // One for each modified arm.
    int rests = 0;                 // The sweeps that it may still sit out.
  };
  struct ProductTerm {
    std::vector<int> features;
    std::vector<Curve> curves;
  };

  void sweep();
  void update_lines();
  void update_intercepts();
  void update_additive(int covariate);
  void update_modifier(int covariate, std::size_t which);
  void update_product(ProductTerm& term);
  void drop_pairs_within(const std::vector<int>& features);
  void learn_shared_variances();
  void estimate_dispersion();
  double clustering(const ProductTerm& term) const;
  double modifier_clustering(int covariate) const;

  const TrainingSet& set_;
  ThreadPool& pool_;
  std::vector<double> intercept_;
  WorkingFit working_;
  std::vector<AdditiveTerm> additive_;
  std::vector<ProductTerm> products_;
  JointLines joint_;
  // One line says too little about its own variance, so all share one.
  double line_variance_ = 0.25;
  double modifier_line_variance_ = 0;
  // A sweep that moves the fit by less than this chi-squared is the last.
  double settled_ = 0;
  // Kept only to spare allocations.
  std::vector<Sums> by_arm_;
  std::vector<Vector> change_;
  Sums sums_;
  Vector multiplier_;
};

}  // namespace causalit
