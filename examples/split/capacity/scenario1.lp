Minimize
 cost: 9 burn0 + 40 unmet0 + 9 burn1 + 40 unmet1 + 9 burn2 + 40 unmet2
Subject To
 demand0: 0.54 wind + 0.0 solar + burn0 + unmet0 >= 51
 turbines0: burn0 - gas <= 0
 demand1: 0.15 wind + 0.57 solar + burn1 + unmet1 >= 100
 turbines1: burn1 - gas <= 0
 demand2: 0.11 wind + 0.12 solar + burn2 + unmet2 >= 93
 turbines2: burn2 - gas <= 0
End
