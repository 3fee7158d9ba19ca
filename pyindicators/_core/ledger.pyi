# Used only from compiled code, through ledger.pxd.
