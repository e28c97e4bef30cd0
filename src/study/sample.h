// Some rows of the study, copied side by side for fitting.
#pragma once

#include <array>
#include <optional>

#include "base/thread_pool.h"
#include "study/study.h"

namespace causalit {

// In the order of their arms, keeping their order within each.
Rows controls_first(const Study& study, Rows rows);

// Everything in a sample is indexed by position in rows().
class Sample {
 public:
  // The rows must be in the order of their arms.
  Sample(const Study& study, Rows rows, ThreadPool& pool);

  const Study& study() const { return study_; }
  ThreadPool& pool() const { return pool_; }
  const Rows& rows() const { return rows_; }
  Index size() const { return static_cast<Index>(rows_.size()); }
  const Slice& all() const { return all_; }
  // The sampling weights; empty if the study has none.
  const Vector& weights() const { return weights_; }

  // What a model predicts, and its columns. Each is gathered on first use,
  // which must not happen on two threads at once.
  const Vector& response(Role role) const;
  const ModelMatrix& matrix(Role role) const;

 private:
  const Study& study_;
  ThreadPool& pool_;
  Rows rows_;
  Slice all_;
  Vector weights_;
  mutable std::array<Vector, 2> response_;
  mutable std::array<std::optional<ModelMatrix>, 2> matrices_;
};

}  // namespace causalit
