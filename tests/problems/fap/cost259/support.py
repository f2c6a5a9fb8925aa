from tests.problems.fap.support import load

SCENARIO = """FORMAT { TYPE SCENARIO; VERSION 1.0; }
GENERAL_INFORMATION {
  SCENARIO_ID village;
  ANNOTATION |A string; it may hold { and #.|;
  SPECTRUM (1, 9);
  GLOBALLY_BLOCKED_CHANNELS 5;
  CO_SITE_SEPARATION 2;
  DEFAULT_CO_CELL_SEPARATION 3;
  HANDOVER_SEPARATION 2 1 2 1;  # from a BCCH, then from a TCH
  MINIMAL_SIGNIFICANT_INTERFERENCE 0.01;
  DEMAND_MODEL ABSOLUTE;
}
CELLS {
  7 { Mill; 1; 2; LOC (3, 5); }
  3 { Mill; 2; 1; LBC 8 9; }
  12 { Church; 1; 2; }
}
CELL_RELATIONS {
  7 12 { H 1; DA 0.5 0.25; }
  12 7 { DA 0.125 0.005; }
  3 12 { DA 0.0625 0.03125; }
}
"""
PLAN = """FORMAT { TYPE ASSIGNMENT; VERSION 1; }
GENERAL_INFORMATION { SCENARIO_ID village; }
CELLS {
  12 { (3, +) (8, 0); }
  7 { (1,+) (7,+); }
  3 { ( 4, +); }
}
"""
CHANNELS = [1, 7, 4, 3, 8]
COST = 0.25 + 0.03125  # 7 beside 8, in the one direction that is significant, and 4 beside 3
NO_VALID_PLAN = SCENARIO.replace("(1, 9)", "(1, 3)")  # two cells cannot keep their own apart


def scen(folder, text=SCENARIO, encoding="utf-8"):
    (folder / "a.scen").write_bytes(text.encode(encoding))
    return load(folder / "a.scen")
