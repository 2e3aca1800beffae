"""The LP oracle: search trees over boxes, guided by HiGHS and decided in exact integers."""
