// Translates an ensemble's codes and models to and from R's plain data.
#pragma once

#include <Rcpp.h>

#include <vector>

#include "ensemble/effect_model.h"

namespace causalit::ensemble {

// The list is made by coded_table() in R. Columns that a model does not read
// may be NULL.
inline CodedTable table_from(const Rcpp::List& from) {
  const Rcpp::List codes = from["codes"];
  const Rcpp::IntegerVector counts = from["counts"];
  const Rcpp::LogicalVector ordered = from["ordered"];
  CodedTable table{Rcpp::as<int>(from["size"]), {}};
  for (R_xlen_t j = 0; j < codes.size(); ++j) {
    const SEXP column = codes[j];
    const bool is_absent = Rf_isNull(column);
    if (!is_absent &&
        (TYPEOF(column) != RAWSXP || Rf_xlength(column) != table.size))
      Rcpp::stop("expected %d codes", table.size);
    table.columns.push_back(
        {is_absent ? nullptr : RAW(column), counts[j], ordered[j] != 0});
  }
  return table;
}

// Columns are numbered from 1, so that a leaf's is 0; nodes from 0.
inline Rcpp::List model_to_r(const EffectModel& model) {
  using Rcpp::Named;
  std::vector<int> product;
  std::vector<int> curve_column;
  std::vector<Values> values;
  for (std::size_t k = 0; k < model.products.size(); ++k) {
    for (const CodeCurve& curve : model.products[k]) {
      product.push_back(static_cast<int>(k));
      curve_column.push_back(curve.column + 1);
      values.push_back(curve.values);
    }
  }
  const auto count = static_cast<R_xlen_t>(model.nodes.size());
  Rcpp::IntegerVector column(count), left(count), cut(count);
  Rcpp::RawVector by_level(count), missing_right(count);
  Rcpp::NumericVector value(count);
  for (R_xlen_t i = 0; i < count; ++i) {
    const TreeNode& node = model.nodes[i];
    const bool is_leaf = node.column < 0;
    column[i] = node.column + 1;
    left[i] = is_leaf ? 0 : node.left;
    cut[i] = node.cut;
    by_level[i] = node.by_level ? 1 : 0;
    missing_right[i] = node.missing_right ? 1 : 0;
    value[i] = is_leaf ? node.value : 0;
  }
  return Rcpp::List::create(
      Named("constant") = model.constant, Named("product") = product,
      Named("curve_column") = curve_column, Named("curve") = values,
      Named("roots") = model.roots, Named("column") = column,
      Named("left") = left, Named("cut") = cut, Named("by_level") = by_level,
      Named("missing_right") = missing_right, Named("value") = value,
      Named("goes_right") = model.goes_right);
}

inline EffectModel model_from(const Rcpp::List& from) {
  EffectModel model;
  model.constant = from["constant"];
  const Rcpp::IntegerVector product = from["product"];
  const Rcpp::IntegerVector curve_column = from["curve_column"];
  const Rcpp::List curve = from["curve"];
  for (R_xlen_t k = 0; k < product.size(); ++k) {
    model.products.resize(product[k] + 1);
    model.products.back().push_back(
        {curve_column[k] - 1, Rcpp::as<Values>(curve[k])});
  }
  model.roots = Rcpp::as<std::vector<int>>(from["roots"]);
  model.goes_right = Rcpp::as<std::vector<Code>>(from["goes_right"]);
  const Rcpp::IntegerVector column = from["column"];
  const Rcpp::IntegerVector left = from["left"];
  const Rcpp::IntegerVector cut = from["cut"];
  const Rcpp::RawVector by_level = from["by_level"];
  const Rcpp::RawVector missing_right = from["missing_right"];
  const Rcpp::NumericVector value = from["value"];
  for (R_xlen_t i = 0; i < column.size(); ++i) {
    model.nodes.push_back({column[i] - 1, left[i], cut[i], by_level[i] != 0,
                           missing_right[i] != 0, value[i]});
  }
  return model;
}

}  // namespace causalit::ensemble
