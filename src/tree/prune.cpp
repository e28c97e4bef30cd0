#include "tree/prune.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

namespace causalit {

// Each collapse updates only the path to the root: O(splits x depth x
// log(splits)) in all.
PruningSequence prune(const Tree& tree) {
  std::vector<int> parent(tree.size(), -1);
  std::vector<int> splits(tree.size(), 0);
  std::vector<double> total(tree.size(), 0);
  std::set<std::pair<double, int>> links;
  const auto link = [&](int node) {
    return std::make_pair(total[node] / splits[node], node);
  };
  const auto add_link = [&](int node) {
    splits[node] = 1 + splits[tree.left(node)] + splits[tree.right(node)];
    total[node] = tree.nodes[node].statistic + total[tree.left(node)] +
                  total[tree.right(node)];
    links.insert(link(node));
  };
  for (int node = tree.size() - 1; node >= 0; --node) {
    if (tree.is_leaf(node)) continue;
    parent[tree.left(node)] = parent[tree.right(node)] = node;
    add_link(node);
  }

  PruningSequence sequence{std::vector<int>(tree.size(), -1), {0}};
  int collapses = 0;
  for (; !links.empty(); ++collapses) {
    const auto [mean_statistic, weakest] = *links.begin();
    sequence.complexity.push_back(mean_statistic);
    for (int node = weakest; node < tree.end(weakest);) {
      if (splits[node] == 0) {
        node = tree.end(node);
        continue;
      }
      links.erase(link(node));
      splits[node] = 0;
      total[node] = 0;
      sequence.first_candidate[node++] = collapses;
    }
    for (int node = parent[weakest]; node >= 0; node = parent[node]) {
      links.erase(link(node));
      add_link(node);
    }
  }
  std::reverse(sequence.complexity.begin(), sequence.complexity.end());
  for (int& candidate : sequence.first_candidate) {
    if (candidate >= 0) candidate = collapses - candidate;
  }
  return sequence;
}

std::vector<double> candidate_scores(const std::vector<int>& first_candidate,
                                     const std::vector<double>& gain) {
  const int last = std::max(
      0, *std::max_element(first_candidate.begin(), first_candidate.end()));
  std::vector<double> scores(last + 1, 0);
  for (std::size_t node = 0; node < first_candidate.size(); ++node) {
    if (first_candidate[node] >= 0)
      scores[first_candidate[node]] += gain.at(node);
  }
  std::partial_sum(scores.begin(), scores.end(), scores.begin());
  return scores;
}

std::vector<double> squared_error_gains(const Tree& tree,
                                        const std::vector<int>& leaves,
                                        const std::vector<double>& target,
                                        std::vector<double> effects,
                                        const std::vector<double>& weights) {
  std::vector<double> gains(tree.size(), 0);
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    for (int node = 0; node != leaves[i];) {
      const int child =
          leaves[i] < tree.right(node) ? tree.left(node) : tree.right(node);
      if (std::isnan(effects.at(child))) effects[child] = effects[node];
      gains[node] += weights.at(i) * (std::pow(target[i] - effects[node], 2) -
                                      std::pow(target[i] - effects[child], 2));
      node = child;
    }
  }
  return gains;
}

}  // namespace causalit
