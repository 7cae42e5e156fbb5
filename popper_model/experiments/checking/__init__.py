"""The teacher's check: does the model that was handed in give the results that were handed in?"""
