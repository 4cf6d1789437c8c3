"""Downloads tables from statistical offices. Only `popduck fetch` and `popduck init --fetch` use the network.

    fetching ─▶ ine, eurostat, pxweb ─▶ client
    into the    each service's          retries, waits and
    study       requests and errors     streams to disk

`regions` starts a whole study from the tables in `catalogue`.
"""
