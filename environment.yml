# The same stack for conda users. A test keeps it in step with pyproject.toml.
name: fatlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - charset-normalizer>=3.3
  - filelock>=3.16
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.2
  - matplotlib>=3.11
  - mistune>=3.1
  - nbformat>=5.10
  - nbval>=0.11
  - nh3>=0.2.18
  - numpy>=2.0
  - pandas>=2.2
  - papermill>=2.6
  - pygments>=2.18
  - rich>=13.7
  - scikit-fem>=10.0
  - scipy>=1.15
  - statsmodels>=0.14
  - xlrd>=2.0
  - pip:
      - ziamath>=0.12
      - --editable .
