#!/usr/bin/env bash
# Builds the core, which does not include R, with other platforms' compilers and libraries, and
# warnings as errors. The builds that can run here must agree with g++'s on x86-64. For Debian.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
eigen=$(Rscript -e 'cat(system.file("include", package = "RcppEigen"))')
flags=(
  -std=c++17 -O1 -pthread -Isrc -isystem "$eigen" -DNDEBUG -DEIGEN_DONT_PARALLELIZE
  -Wall -Wextra -Wpedantic -Werror
)
{
  bash tools/unite.sh $(ls src/*/*.cpp | grep -v /units/)
  echo '#include "../tools/platforms/driver.cpp"'
} >"$work/core.cpp"

build() {
  bash tools/stage.sh "Compiling with $2" \
    "${@:3}" "${flags[@]}" "$work/core.cpp" src/base/kernels*.cpp -o "$work/$1"
}

compare() {
  "${@:2}" >"$work/other.txt"
  printf '%s against x86-64: ' "$1"
  Rscript tools/platforms/compare.R "$work/x86.txt" "$work/other.txt"
}

build x86 "g++" g++
"$work/x86" >"$work/x86.txt"
compare "The portable kernels" env CAUSALIT_KERNELS=portable "$work/x86"
build libcxx "clang++ and libc++, as on a Mac" clang++ -stdlib=libc++
compare "libc++" "$work/libcxx"
build aarch64 "g++ for aarch64" aarch64-linux-gnu-g++ -static
compare "aarch64 under qemu" qemu-aarch64 "$work/aarch64"
build windows.exe "MinGW-w64, for Windows (linked, and not run)" \
  x86_64-w64-mingw32-g++-posix -Wa,-mbig-obj
