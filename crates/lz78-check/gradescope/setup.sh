#!/usr/bin/env bash
# Gradescope runs this once, as root, when it builds the autograder's image. lz78-check is a static
# program, so only the tools that build a submission are needed, and jq for run_autograder.
set -euo pipefail
export DEBIAN_FRONTEND=noninteractive

apt-get update
# Keep the recommended packages. They include clang's sanitizers, whose package has a different name
# in each release of Ubuntu, and which lz78-check needs to find a faulty line.
apt-get install --yes clang clang-format gcc jq make pkg-config
# Before Ubuntu 20.04, setpriv is not in the base system.
command -v setpriv || apt-get install --yes setpriv
