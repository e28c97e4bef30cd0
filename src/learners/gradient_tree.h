// One small regression tree of the boosting stage, grown from histograms.
#pragma once

#include <bitset>
#include <cstdint>
#include <utility>
#include <vector>

#include "learners/working_fit.h"

namespace causalit {

// A feature's bins, merged until they fit a byte. Code 0 is for missing values.
using Code = std::uint8_t;
constexpr int kMostCodes = 256;

struct CodedFeature {
  int feature;
  std::vector<Code> code_of;  // By bin.
  int codes;
  bool ordered;
  double dispersion;
};

// A row's codes lie together, since a node's rows are scattered.
using CodedRows =
    Eigen::Matrix<Code, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

struct GradientTree {
  struct Node {
    int column = -1;  // None at a leaf.
    int left = 0;     // The right child follows it.
    std::bitset<kMostCodes> goes_right;
    double value = 0;
  };

  int leaf_of(const Code* row) const {
    int at = 0;
    while (nodes[at].column >= 0) {
      const Node& node = nodes[at];
      at = node.left + static_cast<int>(node.goes_right[row[node.column]]);
    }
    return at;
  }

  std::vector<Node> nodes;
};

class TreeGrower {
 public:
  // `ridge` is added to each node's working weight.
  TreeGrower(const std::vector<CodedFeature>& features, const CodedRows& codes,
             double ridge);

  // From the working values of the first rows of the codes. A leaf's value is
  // its Newton step. Branches that gain no more than noise would are pruned.
  GradientTree grow(const Sums& values);

 private:
  struct Split {
    double gain = 0;
    int column = -1;
    std::bitset<kMostCodes> goes_right;
    Eigen::Array2d left = Eigen::Array2d::Zero();
  };

  void tabulate(Range range, Sums& histogram) const;
  template <std::size_t... Offset>
  void tabulate_features(Range range, Index first, Sums& histogram,
                         std::index_sequence<Offset...> features) const;
  void improve(Split& best, int column, const Sums& histogram,
               const Eigen::Array2d& total) const;
  Split best_split(const Sums& histogram, const Eigen::Array2d& total) const;
  Split next_trial(const Sums& histogram, const Eigen::Array2d& total);
  Split root_split(const Sums& histogram, const Eigen::Array2d& total);
  std::array<Range, 2> partition(Range range, const Split& split);
  double grow_branch(int node, int depth, Range range, Sums& histogram,
                     const Eigen::Array2d& total);

  const std::vector<CodedFeature>& features_;
  const CodedRows& codes_;
  double ridge_;
  std::vector<Index> offsets_;  // Of each feature in a histogram, and its end.
  std::vector<Sums> histograms_;  // One for each depth.
  const Sums* values_ = nullptr;
  Rows rows_;
  Rows spare_;
  GradientTree tree_;
  Index trials_ = 0;
};

}  // namespace causalit
