W = 80;
Include "../../parameter_files/compact_tension.geo";
