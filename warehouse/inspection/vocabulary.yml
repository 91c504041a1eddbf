# What `lgd inspect` knows of English, Spanish and Portuguese. All is in lower case, without accents.

# Words that say nothing in a heading.
fillers: a ao at da das de del do dos el em en es esta for has in is la las los o of on para por the eur usd brl euros pct percent percentage

# Each idea, and the words for it.
ideas:
  ID: id cd identifier identificador identificacion identificacao no nr nro num number numero n cod code codigo key clave chave ref reference referencia
  LOAN: loan loans ln asset account acct contract facility prestamo prestamos credito creditos contrato contratos operacion operaciones oper cuenta emprestimo emprestimos operacao operacoes conta expediente hipoteca financiamento
  BORROWER: cif cust obligor borrower customer client cliente deudor acreditado prestatario titular devedor mutuario tomador
  DATE: date dt day fecha fec fch f data dia
  PERIOD: month months period quarter quarters snapshot panel mes meses periodo trimestre trimestres corte competencia mensual mensal monthly
  REPORT: report reporting as observation obs reference referencia ref informe reporte observacion base proceso datos posicao cierre
  DEFAULT: def default defaults defaulted dflt npl incumplimiento incumplimientos incumplido impago impagos impagado mora moroso morosidad dudoso inadimplencia inadimplente inadimplemento incumprimento descumprimento
  START: start entry begin beginning inicio entrada
  END: end ended ending close closed closing closure resolution resolved exit fin final finalizacion cierre resolucion salida termino terminacion baja cancelacion liquidacion fim encerramento fechamento resolucao saida baixa
  ORIGIN: ori original funded financiado concedido origination orig originated issue issued opening open disbursement originacion origen concesion formalizacion apertura alta desembolso otorgamiento emision contratacion originacao concessao contratacao abertura
  MATURITY: mat venc maturity expiry vencimiento vto vencimento maturidade madurez
  BALANCE: balance bal upb outstanding principal saldo saldos deuda capital divida
  OWED: current actual atual unpaid pendiente vivo viva insoluto vigente deudor devedor total
  EXPOSURE: ead exposure exposicion exposicao riesgo
  AMOUNT: val imp amount amt value importe monto valor cantidad cuantia montante quantia
  DAYS: days dias dd
  DPD: dpd
  LATE: past due late arrears overdue delinquency delinquent mora atraso atrasos retraso impago impagadas impagados vencido vencidos vencida vencidas morosidad atrasadas
  INSTALMENTS: months instalments installments payments meses cuotas recibos parcelas prestacoes
  RATE: rate tasa taxa tipo
  INTEREST: interest int coupon interes intereses juro juros tin tna tea
  YEARLY: annual contract contractual nominal anual contratual
  KIND: kind type category tipo clase concepto naturaleza categoria natureza classe
  FLOW: txn trx mov flow flows cash cashflow cashflows ledger transaction transactions entry payment payments recovery recoveries flujo flujos caja movimiento movimientos apunte pago pagos cobro cobros recuperacion recuperaciones fluxo fluxos caixa movimento movimentos lancamento lancamentos pagamento recuperacao
  BOOKED: booking posting value contable valor
  OUTCOME: outcome result resultado desenlace desfecho
  STATUS: status state estado situacion estatus situacao
  REASON: reason type motivo causa tipo razon forma
  FLAG: flag indicator ind marca indicador bandera
  SEGMENT: seg segment pool portfolio segmento cartera carteira
  ENTITY: entity lender bank entidad banco entidade instituicao
  COLLATERAL: coll collateral property appraisal garantia colateral tasacion inmueble imovel
  LTV: ltv rpv
  TO: to relacion ratio relacao razon
  CURRENT: current updated indexed actual actualizado vigente corriente atual atualizado
  FORECLOSED: foreclosed foreclosure repossessed adjudicado adjudicacion ejecutado retomado
  MODIFIED: modified restructured forborne forbearance modificado reestructurado refinanciado renegociado reestruturado
  DEFERRED: deferred moratorium aplazado diferido moratoria carencia
  ACCRUED: accrued devengado devengados acumulados
  LOSS: loss perdida perda
  REPORTED: reported actual declarada reportada contable
  LIMIT: limit limite
  REVOLVING: revolving revolvente rotativo
  PREVIOUS: previous prior anterior previo
  NEXT: next new siguiente nuevo posterior seguinte novo
  LOANS: loans accounts contracts facilities prestamos creditos contratos operaciones cuentas emprestimos operacoes contas
  TALLY: count cnt
  COUNT: count cnt n no nr num number numero cantidad quantidade qtd
  REPAYMENT: repayment amortisation amortization amortizacion amortizacao reembolso
  METHOD: method profile schedule system sistema metodo modalidad
  BALLOON: balloon globo balon balao residual
  ONLY: only solo somente apenas
  GRACE: io grace carencia gracia
  UNTIL: until till hasta ate
  INSTALMENT: instalment installment emi cuota mensualidad parcela prestacao
  SCHEDULED: scheduled regular contractual monthly mensual mensal periodic
  RATING: rating grade calificacion grado nota classificacao
  RISK: risk credit internal riesgo crediticia interna interno risco
  CURRENCY: currency ccy moneda divisa moeda
  ISO: iso
  CLASS: class clase classe categoria category
  SALES: sales turnover revenue revenues ventas facturacion faturamento receita vendas
  ANNUALLY: annual yearly anual anuales anuais
  CANCELLABLE: cancellable cancelable revocable cancelavel revogavel ucc
  UNCONDITIONAL: unconditionally unconditional incondicionalmente
  WATCH: watchlist watch vigilancia seguimiento observacao monitoramento
  LIST: list lista especial special
  ECL: ecl provision provisions allowance impairment provisiones deterioro provisao pce pdd
  EXPECTED: expected esperada
  STAGE: stage staging etapa fase estagio
  STANDARD: ifrs niif
  PD: pd
  PROBABILITY: probability prob probabilidad probabilidade
  LGD: lgd severity severidad severidade
  GIVEN: given dado dada
  HORIZON: horizon horizonte
  PURPOSE: purpose use finalidad proposito uso finalidade
  LEDGER: gl ledger control gross book contable contabil bruto libros
  SCENARIO: scenario scenarios escenario escenarios cenario cenarios
  NAME: name nombre nome
  OUTLOOK: adverse stress stressed baseline downside upside severe forecast forecasts projection projections adverso estres estresse prevision previsiones proyeccion proyecciones projecao
  HISTORY: actual actuals history historic historical observed historico historia observado realizado
  UNEMPLOYMENT: unemployment unrate jobless paro desempleo desemprego desocupacao
  HOUSE: house home housing vivienda viviendas imoveis habitacao casas
  PRICE: price prices precio precios preco precos index indice
  GDP: gdp pib pbi
  GROWTH: growth crecimiento crescimento variacion variacao inflation inflacion inflacao

# Each of our columns, and the ideas that name it together. The earlier, the surer.
columns:
  loan_id: [LOAN ID, LOAN, ID]
  entity: [ENTITY]
  segment: [SEGMENT]
  origination_date: [ORIGIN DATE, ORIGIN PERIOD, ORIGIN, ORIGIN DATE LOAN, START DATE]
  obligor_id: [BORROWER ID, BORROWER]
  previous_loan_id: [PREVIOUS LOAN ID, PREVIOUS LOAN]
  next_loan_id: [NEXT LOAN ID, NEXT LOAN]
  is_revolving: [REVOLVING, REVOLVING FLAG]
  collateral_value: [COLLATERAL AMOUNT, COLLATERAL, COLLATERAL AMOUNT CURRENT]
  maturity_date: [MATURITY DATE, MATURITY, MATURITY PERIOD]
  month: [PERIOD, PERIOD REPORT, PERIOD DATE, DATE REPORT, DATE, PERIOD END DATE REPORT, PERIOD END DATE, PERIOD END]
  balance: [BALANCE, BALANCE OWED, BALANCE BALANCE, BALANCE END, EXPOSURE, AMOUNT OWED, BALANCE END OWED, BALANCE LEDGER, AMOUNT LEDGER]
  days_past_due: [DAYS LATE LATE, DAYS LATE, DPD, DAYS DEFAULT, INSTALMENTS LATE LATE, INSTALMENTS LATE, LATE]
  interest_rate: [INTEREST RATE, INTEREST RATE YEARLY, INTEREST RATE CURRENT, RATE YEARLY, RATE, INTEREST, INTEREST RATE REPORT PERIOD]
  closure: [END, END REASON, OUTCOME, END STATUS, STATUS, STATUS LOAN]
  is_default: [DEFAULT FLAG, DEFAULT]
  is_foreclosed: [FORECLOSED, FORECLOSED FLAG]
  is_modified: [MODIFIED, MODIFIED FLAG]
  is_deferred: [DEFERRED, DEFERRED FLAG]
  accrued_interest: [ACCRUED INTEREST]
  reported_loss: [LOSS REPORTED, LOSS]
  past_due_amount: [AMOUNT LATE LATE, AMOUNT LATE, BALANCE LATE]
  current_ltv: [LTV CURRENT, LTV, LOAN TO AMOUNT CURRENT, LOAN TO AMOUNT, LOAN AMOUNT CURRENT]
  credit_limit: [LIMIT, LIMIT LOAN]
  default_date: [DEFAULT DATE, DEFAULT START DATE, DEFAULT PERIOD, DEFAULT START, DEFAULT, START DATE]
  ead: [EXPOSURE, EXPOSURE DEFAULT, BALANCE DEFAULT, AMOUNT DEFAULT, BALANCE OWED, BALANCE]
  end_date: [END DATE, END DATE DEFAULT, END PERIOD, END]
  outcome: [OUTCOME, END REASON, END STATUS, END, STATUS, STATUS LOAN]
  closing_balance: [END BALANCE]
  date: [DATE FLOW, DATE, DATE BOOKED, DATE LOAN, PERIOD]
  kind: [KIND FLOW, KIND, KIND FLOW FLOW, KIND LOAN, FLOW, FLOW ID]
  amount: [AMOUNT, AMOUNT FLOW, FLOW]
  repayment: [REPAYMENT KIND, REPAYMENT METHOD, REPAYMENT]
  balloon_amount: [BALLOON AMOUNT, BALLOON, BALLOON FLOW]
  interest_only_until: [INTEREST ONLY UNTIL, INTEREST ONLY END DATE, INTEREST ONLY END, GRACE UNTIL, GRACE END DATE, GRACE END]
  instalment: [INSTALMENT, INSTALMENT AMOUNT, INSTALMENT SCHEDULED, SCHEDULED FLOW, SCHEDULED FLOW AMOUNT]
  rating: [RATING ORIGIN, RATING, RATING RISK, RATING CURRENT, RATING RISK RISK]
  currency: [CURRENCY, CURRENCY ID, CURRENCY LOAN, CURRENCY ISO]
  exposure_class: [EXPOSURE CLASS, LOAN CLASS]
  collateral_type: [COLLATERAL KIND]
  annual_sales: [SALES ANNUALLY, SALES, SALES BORROWER]
  is_cancellable: [CANCELLABLE, CANCELLABLE FLAG, CANCELLABLE UNCONDITIONAL]
  is_watchlist: [WATCH, WATCH LIST, WATCH FLAG, WATCH LIST FLAG]
  reported_ecl: [ECL, ECL REPORTED, ECL AMOUNT, EXPECTED LOSS, EXPECTED RISK LOSS, ECL STANDARD, ECL LOSS]
  reported_stage: [STAGE, STAGE REPORTED, STAGE STANDARD, STAGE ECL]
  scenario: [SCENARIO, SCENARIO NAME]
  horizon_months: [HORIZON, HORIZON PERIOD]
  pd: [PD, PROBABILITY DEFAULT]
  lgd: [LGD, LOSS GIVEN DEFAULT]
  purpose: [PURPOSE]
  loans: [COUNT LOANS, LOANS, LOAN TALLY, TALLY, LOANS OWED]

# What a file's name may say of its table.
tables:
  loans: [LOAN, ORIGIN]
  loan_months: [PERIOD, BALANCE]
  defaults: [DEFAULT]
  cash_flows: [FLOW]
  own_estimates: [PD, LGD]
  control_totals: [LEDGER]

# The names by which the models know a macro series.
series:
  unemployment: [UNEMPLOYMENT, UNEMPLOYMENT RATE]
  house_prices: [HOUSE PRICE, HOUSE PRICE PRICE]
  gdp: [GDP]
  gdp_growth: [GDP GROWTH]

# Each of our codes, and how a word for it starts. The first that fits is taken.
codes:
  open: open active current performing ongoing abiert vigent activ curso pendient viv abert ativ andamento
  cured: cure curad cura recuperad regulariz normaliz sanead rehabilit
  sold: sold sale vend venta cedid cesion cessao
  repaid: repa prepa paid fully pagad pago amortiz cancelad reembols prepag quitad saldad
  liquidated: liquidat liquidad liquidac charge writ foreclos fallid castig ejecu adjudic baixad prejuizo execu
  removed: remov repurchas transfer retirad eliminad recompr excluid traspas
  annuity: annuit level french frances price
  linear: linear lineal straight aleman sac
  bullet: bullet americano vencim
  write_off: writ charge castig fallid quita condon baixa prejuizo
  cost: cost expens fee gasto custo despesa honorar
  drawing: draw advance dispos desembols giro saque
  recovery: recover payment receipt proceed collect recuper recobr cobro pago abono ingreso pagamento receb
