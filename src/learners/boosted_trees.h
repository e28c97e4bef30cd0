// The boosted learner's last stage: trees for what the smooth model has left.
#pragma once

#include <vector>

#include "learners/gradient_tree.h"
#include "learners/smooth_model.h"

namespace causalit {

class BoostedTrees {
 public:
  // Grows up to `most` trees, and keeps as many as improve the fit to the
  // training set's judges. The leaves' values then come from all of its rows.
  BoostedTrees(const SmoothModel& model, int most, ThreadPool& pool);

  // Adds to the linear predictor of the rows of a table, laid out as for
  // SmoothModel::predict().
  void add_to(const BinnedTable& table, Vector& eta) const;
  // The linear predictor of the training rows, with the trees.
  const Vector& training_eta() const { return eta_; }

 private:
  template <class Table>
  CodedRows encode(const Table& table, const Rows& rows) const;
  void choose_trees(const WorkingFit& start, int most);
  void refit_leaves(const WorkingFit& start);

  ThreadPool& pool_;
  std::vector<CodedFeature> features_;
  Vector eta_;
  double ridge_;
  double largest_step_;
  std::vector<GradientTree> trees_;
};

}  // namespace causalit
