planning:
  target: dev
  outputs:
    dev: &dev
      type: duckdb
      path: warehouse.duckdb
      schema: analytics
      threads: 2
      plugins:
        - module: popduck.plugin
      config_options:
        storage_compatibility_version: v1.0.0  # so that BI tools with older drivers can open the file
        autoinstall_known_extensions: false
    ci:
      <<: *dev
      schema: ci
