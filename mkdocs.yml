# The manual as a site, by Zensical: `make docs`.
# docs/index.md arranges the same pages for plain Markdown.
site_name: hdcgen
docs_dir: build/docs  # docs/site/stage.py writes it
site_dir: build/site
strict: true
use_directory_urls: false

validation:
  invalid_links: true
  invalid_link_anchors: true

theme:
  font: false  # a web font would need the network
  icon: {logo: material/chip}
  features: [content.code.copy, navigation.footer, navigation.tabs, navigation.sections, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      toggle: {icon: material/weather-night, name: Dark}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      toggle: {icon: material/weather-sunny, name: Light}
extra_css: [site/site.css]

markdown_extensions:
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      toc_depth: 3
      slugify: {object: pymdownx.slugs.slugify, kwds: {case: lower}}  # anchors as on GitHub

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [app, reference, hdl, gen, fpga, sim]
          options:
            extensions: [docs/site/docstrings.py]
            preload_modules: [hdc_reference]
            docstring_style: null
            heading_level: 3
            members_order: source
            filters: ["!^_"]
            separate_signature: true
            show_root_heading: true
            show_signature_annotations: true
            show_if_no_docstring: true
            show_attribute_values: false
            merge_init_into_class: true
            show_labels: false
            show_bases: false
            show_source: false

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/table.md
      - tutorials/detector.md
      - tutorials/own-design.md
  - Explanations:
      - explained/hdc.md
      - architecture.md
      - explained/glossary.md
  - Reference:
      - Using hdcgen:
          - commands.md
          - api/python.md
          - formats.md
          - upgrading.md
      - Data:
          - data.md
          - recordings.md
      - Models:
          - signals.md
          - encoders.md
          - training.md
          - trained-vectors.md
          - detector.md
          - clustering.md
          - trajectories.md
      - Scores:
          - evaluation.md
          - explore.md
      - Cores:
          - core.md
          - verification.md
          - verilog.md
          - bus.md
          - api/amaranth.md
      - Boards:
          - board.md
          - alone.md
          - link.md
      - Developing:
          - extending.md
  - Results:
      - results.md
      - methods.md
      - data-sets.md
