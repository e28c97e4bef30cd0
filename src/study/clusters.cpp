#include "study/clusters.h"

#include <unordered_map>

namespace causalit {

Clusters::Clusters(const Sample& sample) : of_position(sample.size()) {
  std::unordered_map<int, int> numbers;
  for (Index i = 0; i < sample.size(); ++i) {
    const int label = sample.study().cluster[sample.rows()[i]];
    const auto [found, is_new] = numbers.try_emplace(label, count());
    if (is_new) labels.push_back(label);
    of_position[i] = found->second;
  }
}

Vector Clusters::sums(const Vector& values, Range range) const {
  Vector result = Vector::Zero(count());
  for (Index i = range.begin; i < range.end(); ++i)
    result[of_position[i]] += values[i];
  return result;
}

}  // namespace causalit
