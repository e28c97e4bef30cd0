// Rows in groups that may lie within each other, as a tree's nodes do.
#pragma once

#include <algorithm>
#include <vector>

#include "study/study.h"

namespace causalit {

// Each row is in one cell, and group k is the cells from k to before ends[k].
// Sorted by arm and then by cell, every group is one run per arm.
class GroupedRows {
 public:
  GroupedRows(const Study& study, const Rows& rows,
              const std::vector<int>& cells, std::vector<int> ends);

  int size() const { return static_cast<int>(ends_.size()); }
  // Whether a group has no others within it.
  bool is_cell(int group) const { return ends_[group] == group + 1; }
  // Whether it has all the others within it.
  bool is_whole(int group) const { return group == 0 && ends_[0] == size(); }

  Index count(int group, int arm) const {
    return start_[arm][ends_[group]] - start_[arm][group];
  }
  // These two are about the arms of the study's contrast.
  Index smaller_arm(int group) const {
    return std::min(count(group, contrast_.versus),
                    count(group, contrast_.arm));
  }
  bool has_both_arms(int group) const { return smaller_arm(group) > 0; }
  bool has_both_arms() const {
    return !sorted_[contrast_.versus].empty() &&
           !sorted_[contrast_.arm].empty();
  }

  // In the order of their arms and, within each arm, of their cells.
  Rows rows(int group) const;

 private:
  std::vector<int> ends_;
  ArmPair contrast_;
  std::vector<Rows> sorted_;
  std::vector<std::vector<Index>> start_;
};

}  // namespace causalit
