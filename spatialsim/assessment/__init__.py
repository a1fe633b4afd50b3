"""Stock assessment: from catches and survey indices to numbers and fishing mortality."""
