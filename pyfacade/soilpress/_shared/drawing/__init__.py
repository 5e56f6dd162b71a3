"""What plots are made of. All but `figures` import matplotlib, so they are imported on use."""
