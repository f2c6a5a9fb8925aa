# The manual as a site, for Zensical. Build it with `make docs`, which first gathers the pages.
site_name: aosconf
site_description: Tune it offline or control it online?
docs_dir: build/pages
site_dir: build/site
use_directory_urls: false  # so that the pages open from the disk
extra_css: [docs/site.css]

nav:
  - Home:
      - aosconf: README.md
      - The manual: docs/README.md
      - Installation: docs/installation.md
  - Tutorial:
      - A first campaign: docs/tutorial.md
      - Your own algorithm: docs/own-algorithm.md
  - How-to:
      - Solve your own problem: docs/own-problem.md
      - Add a controller or rule: docs/adding-a-component.md
      - Your solver in another language: docs/other-languages.md
      - Learn a policy: docs/policies.md
      - Several objectives: docs/several-objectives.md
      - Tune a program or a function: docs/programs.md
      - Run a campaign from Python: docs/from-python.md
      - Minimise a function: docs/minimize.md
      - Run an irace scenario: docs/irace-scenarios.md
      - Tune with irace: docs/irace.md
      - Run on a cluster: docs/clusters.md
      - Compare with other logs: docs/logs.md
      - Get the public data: docs/data.md
  - Explanation:
      - Controllers: docs/controllers.md
      - Campaigns: docs/campaigns.md
      - The verdict: docs/verdict.md
      - The report: docs/report.md
      - The tuner: docs/tuner.md
      - Tuning for running time: docs/running-time.md
  - Reference:
      - Glossary: docs/glossary.md
      - Python API: docs/api.md
      - Scenarios: docs/scenarios.md
      - Declared algorithms: docs/declared-algorithms.md
      - Components and presets: docs/reference.md
      - Algorithms and problems:
          - Continuous problems: docs/continuous.md
          - Discrete problems: docs/discrete.md
          - Frequency assignment: docs/frequency-assignment.md
      - Files: docs/files.md
      - irace's parameter files: docs/irace-parameters.md
      - docs/*.md  # any page that has no place of its own yet
  - Results:
      - Benchmarks: docs/benchmarks.md
      - results/*/README.md
  - Developer guide:
      - Architecture: docs/architecture.md
      - Contributing: docs/contributing.md

theme:
  font: false  # nothing is loaded from another host
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify  # the anchors that GitHub makes
        kwds: { case: lower }

plugins:
  - search
  - literate-nav  # for the two * above
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_section_style: list
            heading_level: 3
            line_length: 90
            members: false
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
