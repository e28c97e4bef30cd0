// The rows to cross-fit, and their folds.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "study/study.h"

namespace causalit {

// A row that a bootstrap draw repeats becomes one row with more weight. A
// learner that took its copies for independent rows would fit their noise.
class FoldedRows {
 public:
  // draws[d][row] numbers each row's fold from 0, in each draw of the folds.
  FoldedRows(Study study, const Rows& rows, std::vector<Rows> draws)
      : study_(std::move(study)), draws_(std::move(draws)) {
    std::vector<int> copies(study_.size);
    for (const int row : rows) {
      if (copies[row]++ == 0) rows_.push_back(row);
      for (const Rows& fold : draws_) folds_ = std::max(folds_, fold[row] + 1);
    }
    if (rows_.size() == rows.size()) return;
    for (int row = 0; row < study_.size; ++row)
      weights_.push_back(copies[row] * study_.weight_of(row));
    study_.weight = weights_.data();
  }
  // The study may point into this.
  FoldedRows(const FoldedRows&) = delete;
  FoldedRows& operator=(const FoldedRows&) = delete;

  const Study& study() const { return study_; }
  const Rows& rows() const { return rows_; }
  int folds() const { return folds_; }
  int draws() const { return static_cast<int>(draws_.size()); }
  int fold_of(int row, int draw = 0) const { return draws_[draw][row]; }

 private:
  Study study_;
  std::vector<Rows> draws_;
  std::vector<double> weights_;
  Rows rows_;
  int folds_ = 0;
};

}  // namespace causalit
