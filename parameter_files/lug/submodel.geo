sub = 1;
Include "lug.geo";
