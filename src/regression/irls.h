// The passes over the rows in iteratively reweighted least squares. The plain
// GLM and the ridge learner both drive it.
#pragma once

#include <vector>

#include "base/thread_pool.h"
#include "base/types.h"
#include "regression/model_matrix.h"

namespace causalit {

// One matrix per arm; only the upper triangle is filled.
using CrossProducts = std::vector<Matrix>;

class Irls {
 public:
  struct State {
    double deviance = 0;
    // The most that any row's linear predictor moved since the previous pass.
    double largest_move = 0;
    bool at_boundary = false;
  };

  // `prior` holds the rows' sampling weights, and must outlive this. Null or
  // empty means equal weights.
  Irls(ModelMatrix x, const Vector& response, Family family, ThreadPool& pool,
       const Vector* prior = nullptr);

  // Each slice must contain the one before it: its cross-products are updated,
  // not recomputed.
  void extend_to(const Slice& slice) { slice_ = slice; }

  // Moves to glm()'s starting values. gradient() then holds the right-hand side
  // of the first step.
  State start();
  State evaluate(const ByArm& coefficients);

  // The log-likelihood's gradient at the last pass, by arm.
  const ByArm& gradient() const { return gradient_; }

  // x' W x at the last pass, by arm. A row whose weight has hardly changed
  // keeps its old one, which affects the path to the solution but not the
  // solution; `exact` forbids that.
  const CrossProducts& information(bool exact = false);

  // x' diag(residual^2) x at the last pass, by arm.
  CrossProducts squared_scores() const;

 private:
  struct Piece {
    int arm = kControl;
    Range rows;
    State state;
    Index stale = 0;
    bool changed = false;  // Whether `information` holds an update.
    Vector gradient;
    Matrix information;
  };

  State pass(const ByArm* coefficients);
  void pass_block(const ByArm* coefficients, Range rows, Piece& piece);
  void update_stale_rows(Piece& piece);
  void cut_into_pieces();

  ModelMatrix x_;
  const Vector& response_;
  const Vector* prior_;
  Family family_;
  ThreadPool& pool_;
  Slice slice_;
  std::vector<Piece> pieces_;
  Vector eta_;
  Vector residual_;
  Vector weight_;
  Vector counted_weight_;  // Each row's weight in information_.
  ByArm gradient_;
  CrossProducts information_;
};

}  // namespace causalit
