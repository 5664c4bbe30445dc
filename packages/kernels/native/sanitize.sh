#!/bin/sh
# Builds the native kernels with warnings as errors, and runs their tests under AddressSanitizer.
# It needs Linux, GCC and a finished `npm run build`, and leaves the ordinary build in place.
set -eu
cd "$(dirname "$0")/../../.."
build="npx tsx packages/kernels/native/build.ts"

$build --strict
trap '$build' EXIT
$build --sanitize

# Node is not built with the sanitizer, so that is loaded first. Node frees little before it exits.
LD_PRELOAD=$("${CC:-cc}" -print-file-name=libasan.so) ASAN_OPTIONS=detect_leaks=0 \
  GREEDI_TEST_NATIVE=required node node_modules/vitest/vitest.mjs run \
  packages/kernels/src/native.test.ts packages/kernels/src/running-bounds.test.ts \
  packages/kernels/src/fi*.test.ts packages/formats/test/whole-rows.test.ts \
  packages/core/src/geometry test/jobs/kernels.test.ts
