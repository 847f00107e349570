"""All else is in pyproject.toml, which cannot both find packages and add one from elsewhere."""

from setuptools import find_packages, setup

# The examples are installed too, for `derive new NAME --from ID`.
setup(
    packages=[*find_packages(include=["derive*"]), "derive.examples"],
    package_dir={"derive": "derive", "derive.examples": "examples"},
)
