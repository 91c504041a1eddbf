models:
  - name: stg_landing__panel_files
    description: "The files that hold a portfolio's monthly rows, in any format, so that later models need not know the format. One row per file."
    config: {meta: {key: [portfolio, source_file]}}
