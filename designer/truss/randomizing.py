from designer.truss.pages import FormulaPage as RandomPage
def make_random(*a): pass
