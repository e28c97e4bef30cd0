#include "learners/bin_positions.h"

#include <cmath>

namespace causalit {
namespace {

using Array = Eigen::ArrayXd;

// In standard deviations. No normal sample reaches so far.
constexpr double kLongTail = 5.5;

double deviation_of(const Array& values, const Array& share) {
  return std::sqrt(((values - (values * share).sum()).square() * share).sum());
}

// The bulk runs from the 5% to the 95% point, and half as far again each way.
Array with_tails_drawn_in(const Array& values, const Array& share) {
  constexpr double kOutside = 0.05003;  // No tie for rounding to decide.
  // A value that most rows share, often 0, must not pass for the whole bulk.
  const Array capped = share.min((1 - share) / 2);
  const double outside = kOutside * capped.sum();
  Index low = 0;
  Index high = values.size() - 1;
  for (double below = capped[low]; below < outside;) below += capped[++low];
  for (double above = capped[high]; above < outside;) above += capped[--high];
  const double reach = (values[high] - values[low]) / 2;
  if (!(reach > 0)) return values;
  const Array inside =
      values.max(values[low] - reach).min(values[high] + reach);
  const Array beyond = (values - inside) / reach;
  return inside + reach * beyond.sign() * beyond.abs().log1p();
}

}  // namespace

void place_bins(Feature& feature, Family family) {
  const Index count = feature.centres.size();
  Array share = feature.share.head(count);
  Index first = 0;
  Index last = count - 1;
  while (first < last && share[first] == 0) ++first;
  while (first < last && share[last] == 0) --last;
  feature.seen = {first, last - first + 1};
  feature.position.setZero(count);
  if (first >= last) return;
  share /= share.sum();
  // A share of the range. A chance is divided by, so it gets no margin.
  const double margin = family == Family::binomial ? 0 : 0.25;
  const double range = feature.centres[last] - feature.centres[first];
  Array plain = ((feature.centres.array() - feature.centres[first]) / range)
                    .max(-margin)
                    .min(1 + margin);
  plain -= (plain * share).sum();
  // However rare one of two values is, its effect is a step of the same scale.
  if (count == 2) {
    feature.position = 2 * plain;
    return;
  }
  plain /= deviation_of(plain, share);
  feature.position = plain;
  feature.has_long_tail = feature.ordered && plain.abs().maxCoeff() > kLongTail;
  if (!feature.has_long_tail || family == Family::gaussian) return;
  const Array drawn_in = with_tails_drawn_in(plain, share);
  feature.position =
      (drawn_in - (drawn_in * share).sum()) / deviation_of(drawn_in, share);
}

}  // namespace causalit
