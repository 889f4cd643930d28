\ How many trays of each thing to bake. The best plan earns 1020, from 30 of bread and 20 of rolls.
\ The duals say what one more unit is worth: 2 for flour, 6 for oven time, and nothing for labour.
Maximize
 profit: 22 bread + 18 rolls + 25 cake
Subject To
 flour:  5 bread + 3 rolls + 2 cake <= 210
 oven:   2 bread + 2 rolls + 4 cake <= 100
 labour:   bread + 3 rolls + 4 cake <= 120
Bounds
 cake <= 10
End
