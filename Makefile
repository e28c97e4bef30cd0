# Every target first installs whatever it needs. The package goes into _build/library, except under
# `make install`.

export OWN_R_LIBS := $(or $(OWN_R_LIBS),$(R_LIBS),:)
export R_LIBS := $(CURDIR)/_build/library:$(OWN_R_LIBS)
STAGE = bash tools/stage.sh
NEEDS = @mkdir -p _build/library && R_LIBS="$(OWN_R_LIBS)" \
	$(STAGE) "Installing any missing dependencies" Rscript tools/install-dependencies.R

# Our own builds use the check's flags, so that ccache, if it is there, compiles a file only once.
export PATH := /usr/lib/ccache:$(PATH)
CHECK_FLAGS = $(if $(R_MAKEVARS_USER),,CXX17FLAGS=-g\ -O2\ -Wall\ -pedantic)
COMPILE = MAKEFLAGS='-j2 $(CHECK_FLAGS)' $(STAGE)

.PHONY: demo install test docs lint check install-check sanitize platforms awkward coverage \
	benchmark simulations current-r site

demo: _build/installed
	@echo "Analysing the SUPPORT study ..." && echo
	@Rscript tools/demo.R

# Into your own library, with the vignettes.
install: _build/causalit.tar.gz
	@R_LIBS="$(OWN_R_LIBS)" MAKEFLAGS=-j2 $(STAGE) "Installing into your library" R CMD INSTALL $<

test: _build/installed
	$(NEEDS) test
	@echo "Running the tests ..."
	@Rscript tools/test.R

docs:
	$(NEEDS) develop
	Rscript -e 'Rcpp::compileAttributes()'
	bash tools/makevars.sh
	$(MAKE) _build/installed
	Rscript -e 'roxygen2::roxygenise(load_code = "installed")'
	$(MAKE) _build/installed
	Rscript -e 'knitr::knit("README.Rmd", quiet = TRUE)'

site: _build/installed
	$(NEEDS) website
	Rscript tools/site.R

lint: _build/installed
	$(NEEDS) develop
	Rscript tools/lint.R
	Rscript tools/lint-stages.R
	bash tools/lint-layers.sh
	bash tools/lint-cpp.sh

check: _build/causalit.tar.gz
	$(NEEDS) develop
	bash tools/check.sh $<

install-check: _build/causalit.tar.gz
	$(NEEDS) develop
	bash tools/install-check.sh $<

sanitize:
	$(NEEDS) develop
	bash tools/sanitize.sh address
	bash tools/sanitize.sh thread

platforms:
	$(NEEDS) platforms
	@bash tools/platforms.sh

current-r:
	@bash tools/current-r.sh

awkward: _build/installed
	$(NEEDS) test
	CAUSALIT_AWKWARD_RUNS=5000 Rscript tools/test.R awkward

# Without optimisation, Eigen makes the tests far too slow.
coverage:
	$(NEEDS) develop
	NOT_CRAN=true Rscript \
		-e 'options(covr.flags = c(CXX17FLAGS = "-O1 --coverage", LDFLAGS = "--coverage"))' \
		-e 'covr::package_coverage()'

benchmark: _build/installed
	$(NEEDS) compare
	Rscript inst/bench/benchmark.R

# A study is a script that writes results. For only some: make simulations STUDIES="coverage cohorts"
STUDIES = $(basename $(notdir $(shell grep -l 'write_results[^ ]' inst/paper/*.R)))

simulations: _build/installed
	$(NEEDS) compare
	for study in $(STUDIES); do Rscript inst/paper/$$study.R || exit 1; done

SOURCES = DESCRIPTION NAMESPACE $(wildcard R/* src/*.cpp src/*.h src/*/*.cpp src/*/*.h src/Makevars \
	data/* man/*.Rd man/figures/* inst/knitr/* inst/word/* inst/paper/*.csv)

_build/installed: $(SOURCES)
	$(NEEDS) run
	@$(COMPILE) "Installing the package (the first time takes a few minutes)" \
		R CMD INSTALL --library=_build/library .
	@touch $@

_build/causalit.tar.gz: $(SOURCES) $(shell find inst tests vignettes -type f) README.md NEWS.md
	$(NEEDS) test
	@$(COMPILE) "Building the tarball and its vignettes" \
		sh -c 'cd _build && R CMD build .. && mv causalit_*.tar.gz causalit.tar.gz'
