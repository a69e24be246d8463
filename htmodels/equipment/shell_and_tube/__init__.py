"""Units with a bundle of tubes: exchangers, condensers and reboilers."""
