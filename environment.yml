name: mbdp
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - filelock>=3.13
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbformat>=5.10
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2.2
  - papermill>=2.6
  - pillow>=10.0
  - platformdirs>=4.0
  - pooch>=1.8
  - pyyaml>=6.0
  - regex>=2024.5
  - scipy>=1.13
  - seaborn>=0.13.2
  - tqdm>=4.66
  - pip
  - pip:
      - espeakng-loader>=0.2.4
      - phonemizer>=3.4
      - pylangacq>=0.23,<0.24
      - rustling>=0.9,<0.10
      - --editable .
