Route #1: 7
Route #2: 1 8
Route #3: 12
Route #4: 5 11
Route #5: 6 14 13 19 4 18
Route #6: 17 15 10 9 16 2 20 3
Vehicle types: 1 2 2 3 5 5
Cost: 961.025716
Format version: 1
