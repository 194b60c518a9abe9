"""Charts, drawn by templates/chart.html as inline SVG."""
