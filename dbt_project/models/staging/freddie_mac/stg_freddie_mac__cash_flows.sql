{{ agency_cash_flows(ref("stg_freddie_mac__closings")) }}
