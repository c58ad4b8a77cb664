"""The third step: container records give the drafts of bays."""
