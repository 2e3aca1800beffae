import os

import pytest
from kernel.builds import uncompiled

from pbproof.kernel import mixed, rules


def built(module, build):
    if build == "uncompiled":
        return uncompiled(last=module.__name__.rpartition(".")[2])
    if module.__file__.endswith(".py"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("nothing is compiled")
    return module


@pytest.fixture(params=["compiled", "uncompiled"], scope="module")
def kernel(request):
    return built(rules, request.param)


@pytest.fixture(params=["compiled", "uncompiled"], scope="module")
def mixed_kernel(request):
    return built(mixed, request.param)
