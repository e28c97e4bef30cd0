# The state of R's generator, which is started if it has not been.
random_state <- function() {
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) set.seed(NULL)
  get(".Random.seed", globalenv())
}

# Evaluate `code` on a stream of its own, and leave R's generator as it was. `stream` is a state of
# the generator, or one number to seed it with.
with_stream <- function(stream, code) {
  state <- get0(".Random.seed", globalenv(), inherits = FALSE)
  kinds <- RNGkind()
  on.exit(if (is.null(state)) {
    suppressWarnings(do.call(RNGkind, as.list(kinds)))
    rm(".Random.seed", envir = globalenv())
  } else {
    assign(".Random.seed", state, globalenv())
  })
  if (length(stream) == 1) {
    set.seed(stream, "Mersenne-Twister", "Inversion", "Rejection")
  } else {
    assign(".Random.seed", stream, globalenv())
  }
  code
}
