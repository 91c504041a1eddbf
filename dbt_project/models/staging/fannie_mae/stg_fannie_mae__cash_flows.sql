{{ agency_cash_flows(ref("stg_fannie_mae__closings")) }}
