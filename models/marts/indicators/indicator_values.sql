unpivot {{ ref('popduck', 'indicators') }}
on columns(* exclude (series, scenario, territory_id, level, year, uses_graduated_ages, series_key))
into name indicator value value
