"""One small instance in every layout."""

POINTS = [(0, 0), (3, 4), (6, 8.5), (-1, 1)]
DEMANDS = [0, 4, 5, 2]
FLEET = [(6, 10, 1.0, 2), (9, 25, 1.5, 1)]

NODES = """NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8.5
4 -1 1
DEMAND_SECTION
1 0
2 4
3 5
4 2
DEPOT_SECTION
1
-1
"""
HEAD = "NAME : small\nTYPE : HFVRP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\n"
TYPES = "CAPACITIES\n6 9\nFIXED_COSTS\n10 25\nVARIABLE_COSTS\n1.0 1.5\nNUMBER_OF_VEHICLES\n2 1\n"
PLAIN_NODES = "3\n0 0 0 0\n1 3 4 4\n2 6 8.5 5\n3 -1 1 2\n"
CUSTOMERS = "id,x,y,demand\n0,0,0,0\n1,3,4,4\n2,6,8.5,5\n3,-1,1,2\n"
FLEET_CSV = "capacity,fixed_cost,unit_cost,count\n6,10,1.0,2\n9,25,1.5,1\n"

TEXTS = {
    "by-type": f"{HEAD}VEHICLE_KINDS : 2\n{TYPES}{NODES}EOF\n",
    "by-type-last": f"{HEAD}CAPACITY : 160\nVEHICLES : 8\nVEHICLE_KINDS : 2\n{NODES}"
    "CAPACITIES\n6 9\nFIXED_COSTS\n10 25\nCOST_COEFFICIENTS\n1.0 1.5\n"
    "VEHICLES_AVAILABLE\n2 1\nEOF\n",
    "by-vehicle": f"{HEAD}VEHICLES: 3\n{NODES}CAPACITY_SECTION\n1 6\n2 9\n3 6\n"
    "VEHICLES_FIXED_COST_SECTION\n1 10\n2 25\n3 10\n"
    "VEHICLES_UNIT_DISTANCE_COST_SECTION\n3 1\n2 1.5\n1 1\nEOF\n",
    "vrpsolvereasy": f"{PLAIN_NODES}2\n6 10 1.0 0 2\n9 25 1.5 0 1\n",
    "taillard": f"{PLAIN_NODES}// The fleet\nv 1 6 10 1.0 2\nv 2 9 25 1.5 1\n"
    "\n2 9 0 100 12.5 + 2 = 14\n2 1 3 77\n",
    "taillard-counted": f"{PLAIN_NODES}2\nv 1 6 10 1.0 2\nv 2 9 25 1.5 1\n",
    "taillard-glued": f"{PLAIN_NODES}//see the article.pdfv 1 6 10 1.0 2\nv 2 9 25 1.5 1\n",
    "prins": "// per customer: X and Y and demand\n3 2 999999.0 0.0 0 0\n2 6 10 1.0\n1 9 25 1.5\n"
    "0 0\n3 4 4\n6 8.5 5\n-1 1 2\n",
}
ROAD = "2 1 999999 0 0 0\n2 9 20 1\n0 // the depot\n0 1500 2500\n1000 0 9000\n2500 700 0\n"
ROAD += "// demands\n1 4\n2 5\n"
CVRP = f"{HEAD.replace('HFVRP', 'CVRP')}CAPACITY : 9\n{NODES}EOF\n"
