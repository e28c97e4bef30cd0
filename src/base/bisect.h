// Finds where a condition stops holding.
#pragma once

namespace causalit {

// `holds` must be true from `inside` up to some point, and false from there to
// `outside`. The point is found to a part in 10^12 of their distance.
template <class Condition>
double last_where(double inside, double outside, const Condition& holds) {
  for (int step = 0; step < 40; ++step) {
    const double middle = (inside + outside) / 2;
    (holds(middle) ? inside : outside) = middle;
  }
  return inside;
}

}  // namespace causalit
