#include "regression/irls.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/huge_pages.h"
#include "regression/family.h"

namespace causalit {
namespace {

constexpr double kWeightTolerance = 1e-4;

using BlockValues =
    Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::ColMajor, kBlockRows, 1>;

}  // namespace

Irls::Irls(ModelMatrix x, const Vector& response, Family family,
           ThreadPool& pool, const Vector* prior)
    : x_(std::move(x)),
      response_(response),
      prior_(prior != nullptr && prior->size() > 0 ? prior : nullptr),
      family_(family),
      pool_(pool),
      eta_(large_vector(x_.height())),
      residual_(large_vector(x_.height())),
      weight_(large_vector(x_.height())),
      counted_weight_(large_vector(x_.height())),
      gradient_(x_.width(), x_.arms()),
      information_(x_.arms(), Matrix::Zero(x_.width(), x_.width())) {
  eta_.setZero();
  counted_weight_.setZero();
}

Irls::State Irls::start() { return pass(nullptr); }

Irls::State Irls::evaluate(const ByArm& coefficients) {
  return pass(&coefficients);
}

// The pieces depend on the data's size alone, so sums are taken in the same
// order on any number of threads.
void Irls::cut_into_pieces() {
  constexpr Index kMostPieces = 32;
  constexpr Index kCellsPerPiece = 1 << 15;
  // Each piece has a cross-product of its own, which must be small beside its
  // rows.
  constexpr Index kRowsPerColumn = 8;
  const Index width = x_.width();
  const Index least_rows =
      std::max(kCellsPerPiece / width, kRowsPerColumn * width);
  std::size_t used = 0;
  for (int arm = 0; arm < x_.arms(); ++arm) {
    const Range range = slice_.arm[arm];
    const Index count =
        std::clamp<Index>(range.size / least_rows, 1, kMostPieces);
    for (Index i = 0; i < count; ++i, ++used) {
      if (used == pieces_.size()) pieces_.emplace_back();
      const Index from = range.size * i / count;
      pieces_[used].arm = arm;
      pieces_[used].rows = {range.begin + from,
                            range.size * (i + 1) / count - from};
    }
  }
}

Irls::State Irls::pass(const ByArm* coefficients) {
  cut_into_pieces();
  const auto work = static_cast<double>(slice_.size() * (2 * x_.width() + 20));
  pool_.for_each(static_cast<int>(pieces_.size()), work, [&](int i) {
    Piece& piece = pieces_[i];
    piece.state = State();
    piece.stale = 0;
    piece.gradient.setZero(x_.width());
    for_each_block(piece.rows,
                   [&](Range rows) { pass_block(coefficients, rows, piece); });
  });
  State state;
  gradient_.setZero();
  for (const Piece& piece : pieces_) {
    gradient_.col(piece.arm) += piece.gradient;
    state.deviance += piece.state.deviance;
    state.largest_move = std::max(state.largest_move, piece.state.largest_move);
    state.at_boundary = state.at_boundary || piece.state.at_boundary;
  }
  return state;
}

void Irls::pass_block(const ByArm* coefficients, Range rows, Piece& piece) {
  const auto response = part(response_, rows);
  auto weight = part(weight_, rows);
  auto residual = part(residual_, rows);
  BlockValues eta(rows.size);
  BlockValues mean(rows.size);
  if (coefficients != nullptr) {
    kernels().multiply(x_.block(piece.arm, rows),
                       coefficients->col(piece.arm).data(), eta.data());
  } else {
    starting_predictor(family_, response, eta);
  }
  inverse_link(family_, eta, mean);
  variance_function(family_, mean, weight);
  residual = response - mean;
  if (prior_ != nullptr) {
    weight.array() *= part(*prior_, rows).array();
    residual.array() *= part(*prior_, rows).array();
  }
  if (coefficients == nullptr) residual += weight.cwiseProduct(eta);
  x_.add_transposed(piece.arm, rows, residual_.data(), piece.gradient.data());

  State& state = piece.state;
  state.deviance += prior_ == nullptr ? deviance(family_, response, mean)
                                      : deviance(family_, response, mean,
                                                 part(*prior_, rows));
  state.largest_move = std::max(state.largest_move,
                                (eta - part(eta_, rows)).cwiseAbs().maxCoeff());
  state.at_boundary = state.at_boundary || at_boundary(family_, mean);
  part(eta_, rows) = eta;
  piece.stale += ((weight - part(counted_weight_, rows)).array().abs() >
                  kWeightTolerance * weight.array())
                     .count();
}

const CrossProducts& Irls::information(bool exact) {
  std::vector<Index> stale(x_.arms());
  for (const Piece& piece : pieces_) stale[piece.arm] += piece.stale;
  std::vector<bool> afresh(x_.arms());
  Index updated = 0;
  for (int arm = 0; arm < x_.arms(); ++arm) {
    afresh[arm] = (exact && family_ != Family::gaussian) ||
                  2 * stale[arm] > slice_.arm[arm].size;
    if (afresh[arm]) information_[arm].setZero();
    updated += afresh[arm] ? slice_.arm[arm].size : stale[arm];
  }
  const auto work = static_cast<double>(updated * x_.width() * x_.width());
  pool_.for_each(static_cast<int>(pieces_.size()), work / 2, [&](int i) {
    Piece& piece = pieces_[i];
    piece.changed = afresh[piece.arm] || piece.stale > 0;
    if (!piece.changed) return;
    piece.information.setZero(x_.width(), x_.width());
    if (afresh[piece.arm]) {
      for_each_block(piece.rows, [&](Range rows) {
        if (rows.begin != piece.rows.begin) pool_.checkpoint();
        x_.add_cross_product(piece.arm, rows, weight_.data(),
                             piece.information);
      });
      part(counted_weight_, piece.rows) = part(weight_, piece.rows);
    } else {
      update_stale_rows(piece);
    }
    piece.stale = 0;
  });
  for (const Piece& piece : pieces_) {
    if (piece.changed) information_[piece.arm] += piece.information;
  }
  return information_;
}

void Irls::update_stale_rows(Piece& piece) {
  const Matrix& x = *x_.under[piece.arm];
  Matrix packed(std::min(piece.stale, kBlockRows), x.cols());
  BlockValues change(packed.rows());
  Index count = 0;
  const auto flush = [&] {
    pool_.checkpoint();
    const Block block{packed.data(), packed.rows(), std::exchange(count, 0),
                      packed.cols()};
    kernels().add_cross_product(block, change.data(), piece.information.data());
  };
  for (Index i = piece.rows.begin; i < piece.rows.end(); ++i) {
    const double difference = weight_[i] - counted_weight_[i];
    if (!(std::abs(difference) > kWeightTolerance * weight_[i])) continue;
    packed.row(count) = x.row(i);
    change[count] = difference;
    counted_weight_[i] = weight_[i];
    if (++count == packed.rows()) flush();
  }
  if (count > 0) flush();
}

CrossProducts Irls::squared_scores() const {
  CrossProducts sums(x_.arms());
  Vector squares(residual_.size());
  for (int arm = 0; arm < x_.arms(); ++arm) {
    const Range range = slice_.arm[arm];
    part(squares, range) = part(residual_, range).cwiseAbs2();
    sums[arm].setZero(x_.width(), x_.width());
    x_.add_cross_product(arm, range, squares.data(), sums[arm]);
  }
  return sums;
}

}  // namespace causalit
